def extend(model, fee):
    model.total_cost.expr += fee * sum(model.y.values())
