"""One file for each optional rule, and the verifier and the diagnosis that loop over them."""
