S21
[Version] 2.0
# kHz S DB R 50
[Number of Ports] 2
[Two-Port Data Order] 12_21
[Number of Frequencies] 3
[Reference]
50 75
[Network Data]
1 0 1 2 3 4 5 6 7 ! first
2 0 1 2 3
4 5 6 7
3 0 1 2 3 4 5 6 7
[End]
