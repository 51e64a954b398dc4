name: CI
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
      - run: .venv/bin/pytest -m extra

  gazebo:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: docker build -f docker/Dockerfile -t bci-wheelchair .
      - name: A headless ride in Gazebo Harmonic
        timeout-minutes: 30
        run: >-
          docker run --rm --init bci-wheelchair
          ros2 launch wheelchair_bringup p300_goal.launch.py
          base:=gazebo sensors:=laser world:=corridor route:=4,0 duration:=300
