# docker compose -f docker/compose.yaml run --rm sim
# PORT=/dev/ttyUSB0 docker compose -f docker/compose.yaml run --rm chair
x-common: &common
  build: {context: .., dockerfile: docker/Dockerfile}
  image: bci-wheelchair
  # The pages are served on loopback, and LSL and DDS find their peers by multicast.
  network_mode: host
  ipc: host
  init: true
  environment: [DISPLAY, ROS_DOMAIN_ID]
  volumes:
    - ${DATA:-../runs}:/data
    - /tmp/.X11-unix:/tmp/.X11-unix:ro

services:
  sim:
    <<: *common
    command: ros2 launch wheelchair_bringup p300_goal.launch.py base:=gazebo rviz:=true

  chair:
    <<: *common
    devices: ["${PORT:-/dev/ttyUSB0}:/dev/chair"]
    command: >-
      ros2 launch wheelchair_bringup ${SYSTEM:-p300_goal}.launch.py
      base:=${BASE:-whill} port:=/dev/chair eeg:=lsl rviz:=true
