"""Every topic and service of the graph, each beside the record that it carries.

Records are plain frozen dataclasses, so cores use them without ROS. One that travels as a
`wheelchair_interfaces` message has the same field names as that message, and is converted by name.
`stamp` is always ROS time; times on the LSL clock have other names.
"""
