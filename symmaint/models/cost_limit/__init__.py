"""How the repair cost limit model turns what its methods find into solutions and charts."""
