"""External involute spur and helical gears."""
