# From the top of the checkout: docker build -f docker/Dockerfile -t bci-wheelchair .
FROM ros:jazzy-ros-base
SHELL ["/bin/bash", "-o", "pipefail", "-c"]
WORKDIR /workspace

# The ROS repository keeps only the newest build of each package, so versions cannot be pinned.
# hadolint ignore=DL3008
RUN apt-get update \
 && apt-get install -y --no-install-recommends \
      espeak-ng libgl1-mesa-dri ros-jazzy-navigation2 ros-jazzy-ros-gz ros-jazzy-rviz2 \
 && rm -rf /var/lib/apt/lists/*

COPY . .
RUN apt-get update \
 && PIP_NO_CACHE_DIR=1 scripts/build_workspace.sh \
 && rm -rf /var/lib/apt/lists/*

# One short ride compiles the inner loops into the image, in a place that any user may use.
ENV NUMBA_CACHE_DIR=/var/cache/numba
RUN docker/entrypoint.sh wheelchair ride p300_goal world:=corridor route:=3,0 out:=/tmp/ride \
 && rm -r /tmp/ride \
 && chmod -R a+rwX "$NUMBA_CACHE_DIR"

# Compose runs it as the host's user, who has no home here.
ENV HOME=/tmp
WORKDIR /data
ENTRYPOINT ["/workspace/docker/entrypoint.sh"]
CMD ["ros2", "launch", "wheelchair_bringup", "p300_goal.launch.py"]
