Other = """
0 halt
"""
Quotient = """
0 read r1
1 read r2
2 div r1 r1 r2
3 write r1
4 halt
"""
RunThis = Other
