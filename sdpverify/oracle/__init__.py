"""The judge of every form: a BDD engine and a SAT engine that share only the model."""
