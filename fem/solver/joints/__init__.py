"""Contact, friction and weakening in the joints, condensed out of the factor."""
