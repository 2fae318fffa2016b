"""What single years tell: means for one period from records of many, and the variation between years."""
