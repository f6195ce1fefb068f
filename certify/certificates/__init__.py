"""Loading, saving and checking certificates, and the report on them."""
