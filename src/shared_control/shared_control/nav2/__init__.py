"""Missions that Nav2 carries out, for `navigator:=nav2`."""
