name: rgna
