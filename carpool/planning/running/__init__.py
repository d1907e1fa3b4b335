"""Replans a day that is under way: the past is fixed, and each truck goes on from where it is.

`progress` times the routes by their drivers' reports. `past` says which stops stay, and what is then on
board. `remaining` states the rest of the day as a problem for the usual search. `replanning` joins the two.
"""
