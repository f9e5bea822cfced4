"""What resists movement: the soil, and any members such as beams."""
