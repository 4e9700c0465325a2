graph [
 directed 1
 node [ id 1 label "two
  lines"
 ]
 node [ id 2 label "b" ]
 edge [ source 2 target 1 ]
 edge [ source 1 target 2 ]
]
