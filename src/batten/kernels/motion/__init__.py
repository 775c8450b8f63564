"""The fastest way along a curve: bounds on its cells, and speeds that keep within them."""
