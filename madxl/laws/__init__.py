"""What is known of one quantity: its figures, their feasibility and their extremal laws."""
