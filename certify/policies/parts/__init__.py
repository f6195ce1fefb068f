"""The laws, tables and decision rules that the policies are made of."""
