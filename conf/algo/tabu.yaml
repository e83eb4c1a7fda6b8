name: tabu
