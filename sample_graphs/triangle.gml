graph [
  node [ id 0 label "1" x 0.0 y 1.0 ]
  node [ id 1 label "2" x 0.8660254037844387 y -0.4999999999999998 ]
  node [ id 2 label "3" x -0.8660254037844384 y -0.5000000000000004 ]
  edge [ source 0 target 1 ]
  edge [ source 0 target 2 ]
  edge [ source 1 target 2 ]
]
