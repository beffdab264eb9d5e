"""The parts that forms and results are made of. They know nothing of queues."""
