assert_eq(1 + 1, 2)
print("anything")
---
1 // 0 ### (Divide|DIVISION).* by zero
---
### java: too big
### go: not defined
missing
---
big = 1 << 70 ### rust: overflow
