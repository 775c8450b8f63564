"""What all the table formats share: from rows and columns to features, and back."""
