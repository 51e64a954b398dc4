"""The live side of the bus. Nothing outside this folder imports ROS."""
