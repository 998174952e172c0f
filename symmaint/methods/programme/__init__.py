"""The full dynamic programme of repair or stop, in which later failures may be repaired too."""
