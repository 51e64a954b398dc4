<?xml version="1.0"?>
<package format="3">
  <name>wheelchair_console</name>
  <version>0.1.0</version>
  <description>The rider's screen.</description>
  <maintainer email="maintainers@example.org">The bci-wheelchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>wheelchair_common</exec_depend>
  <exec_depend>python3-aiohttp</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
