<?xml version="1.0"?>
<package format="3">
  <name>shared_control</name>
  <version>0.1.0</version>
  <description>Commands to velocities: mapping, planning, avoidance and the safety gate.</description>
  <maintainer email="maintainers@example.org">The bci-wheelchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>lifecycle_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-shapely</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>wheelchair_common</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
