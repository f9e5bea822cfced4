"""What a stage measures as it runs, and hands to the results folder."""
