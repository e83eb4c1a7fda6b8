"""Valid inequalities for single products. They follow from the balances, so hold in any extension."""
