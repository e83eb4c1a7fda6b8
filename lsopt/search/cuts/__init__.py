"""Valid inequalities. They follow from the standard constraints, so hold in any extension."""
