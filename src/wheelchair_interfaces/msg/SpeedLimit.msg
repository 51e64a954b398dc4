float64 share  # of the top speed of the chair, above 0 and at most 1
