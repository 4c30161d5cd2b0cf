# test: 4 -> 8
# test: -> input-ended
# test: 20000 -> fault overflow
# max-steps: 100
# Größe
0 read r1
1 add r1 r1 r1
2 write r1
3 halt
