<?xml version="1.0"?>
<package format="3">
  <name>bci_paradigms</name>
  <version>0.1.0</version>
  <description>Evidence to commands: stopping rules and state machines.</description>
  <maintainer email="maintainers@example.org">The bci-wheelchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>wheelchair_common</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
