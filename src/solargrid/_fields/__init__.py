"""What is known everywhere without a station: terrain, sea, cloud, climate and the background."""
