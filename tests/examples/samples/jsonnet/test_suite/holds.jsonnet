say true
