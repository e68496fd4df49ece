"""What routes cost and which rules they break. Each rule of the search stands here, once."""
