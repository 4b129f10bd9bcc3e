(single "a")
