c cyclekit vertex "a"
c cyclekit vertex "=b"
c cyclekit vertex [1, 2]
c cyclekit vertex "alone"
p ratio 4 4
a 1 2 1/3 0.10000000000000000555
a 2 3 4 2
a 3 1 2 1
a 2 1 5 1
