"""What a run has learnt: the classifier, its predictions and scores, and the plane on which it is drawn."""
