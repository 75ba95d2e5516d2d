"""Whether the single cells form one peak or two, and how two peaks share them."""
