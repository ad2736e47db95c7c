"""The paper's definitions, in plain Python. Read them in this order:

diversity   individuals, populations, the total Hamming distance, and when two values tie
problem     diversity optimisation, and k-vertex cover
mutation    Algorithm 1 and standard bit mutation
selection   Algorithms 2 and 3, the (μ+λ) selection and greedy removal
evolution   the loop that every EA shares
instances   the graphs and populations that have names
"""
