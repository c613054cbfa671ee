title(t).
