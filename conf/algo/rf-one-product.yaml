name: rf-one-product
