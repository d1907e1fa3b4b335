"""The program that `workbook` runs. It imports nothing of Carpool, so that it starts quickly.

calamine reads the values. It gives an error cell as a blank and knows no number formats, so a module for
each kind of workbook finds those cells.
"""
