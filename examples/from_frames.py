"""From data frames to a chart of the load: python examples/from_frames.py"""

import matplotlib.pyplot as plt
import pandas as pd

import lsopt

weeks = ["Week 1", "Week 2", "Week 3", "Week 4"]
orders = pd.DataFrame(
    {
        "product": ["Chair"] * 4 + ["Table"] * 4,
        "period": weeks * 2,
        "quantity": [40, 10, 30, 60, 5, 20, 0, 15],
    }
)
hours = pd.DataFrame({"machine": "Saw", "period": weeks, "capacity": [40, 40, 32, 24]})
routes = pd.DataFrame(
    {
        "product": ["Chair", "Table"],
        "machine": "Saw",
        "rate": [2, 1],
        "setup time": 2,
        "setup cost": 90,
    }
)
products = pd.DataFrame({"product": ["Chair", "Table"], "holding cost": [1, 3]})

instance = lsopt.from_tables(demand=orders, capacity=hours, routings=routes, products=products)
result = lsopt.solve(instance, progress=True)
tables = result.tables()
print(tables["production"])

tables["load"].plot.bar(x="period_label", y=["load", "capacity"], xlabel="", ylabel="hours", rot=0)
plt.savefig("load.png")
