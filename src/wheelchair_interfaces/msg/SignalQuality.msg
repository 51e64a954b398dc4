bool streaming  # samples are arriving on time
string message  # what is wrong
