<?xml version="1.0"?>
<package format="3">
  <name>wheelchair_base</name>
  <version>0.1.0</version>
  <description>Drivers for real chairs: wheels, odometry, sonars and tactors.</description>
  <maintainer email="maintainers@example.org">The bci-wheelchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>wheelchair_common</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
