include lib/part.txt
