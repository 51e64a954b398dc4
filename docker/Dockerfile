# From the top of the checkout: docker build -f docker/Dockerfile -t bci-wheelchair .
FROM ros:jazzy-ros-base
SHELL ["/bin/bash", "-o", "pipefail", "-c"]
WORKDIR /workspace

# The ROS repository keeps only the newest build of each package, so versions cannot be pinned.
# hadolint ignore=DL3008
RUN apt-get update \
 && apt-get install -y --no-install-recommends \
      libgl1-mesa-dri python3-venv ros-jazzy-navigation2 ros-jazzy-ros-gz ros-jazzy-rviz2 \
 && rm -rf /var/lib/apt/lists/*

COPY config config
COPY launch launch
COPY src src
RUN apt-get update \
 && rosdep update --rosdistro jazzy \
 && rosdep install -y --from-paths src --ignore-src --rosdistro jazzy \
 && rm -rf /var/lib/apt/lists/*

COPY docker/requirements.txt docker/entrypoint.sh /opt/wheelchair/
RUN python3 -m venv --system-site-packages /opt/wheelchair/venv \
 && /opt/wheelchair/venv/bin/pip install --no-cache-dir -r /opt/wheelchair/requirements.txt \
 && source /opt/ros/jazzy/setup.bash \
 && /opt/wheelchair/venv/bin/python -m colcon build

# One short ride compiles the inner loops into the image.
RUN /opt/wheelchair/entrypoint.sh wheelchair ride p300_goal world:=corridor route:=3,0 out:=/tmp/ride

WORKDIR /data
ENTRYPOINT ["/opt/wheelchair/entrypoint.sh"]
CMD ["ros2", "launch", "wheelchair_bringup", "p300_goal.launch.py"]
