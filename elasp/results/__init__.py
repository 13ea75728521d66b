"""What the public interface returns: answers that know their caveats and how to show themselves."""
