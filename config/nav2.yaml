# Nav2 (Jazzy) for navigator:=nav2. A run adds the footprint, the inflation radius and the speeds
# from the chair's settings, the behaviour tree beside this file, and Smac's motion primitives.
# The navigator starts the servers once there is a map, so no lifecycle manager is run.

bt_navigator:
  ros__parameters:
    robot_base_frame: base_link
    bt_loop_duration: 50
    default_server_timeout: 2000  # ms for a server to acknowledge; 20 fails on a busy computer
    wait_for_service_timeout: 10000
    transform_tolerance: 0.5
    error_code_names: [compute_path_error_code, follow_path_error_code]
    navigators: [navigate_to_pose]
    navigate_to_pose: {plugin: "nav2_bt_navigator::NavigateToPoseNavigator"}

# The chair is a long rectangle that turns about its rear axle. A planner for discs finds paths that
# it cannot follow, so these two search over headings and check the whole outline.
planner_server:
  ros__parameters:
    expected_planner_frequency: 1.0
    costmap_update_timeout: 3.0
    planner_plugins: [Lattice, Hybrid]
    Lattice:  # asked first, since it can turn on the spot
      plugin: "nav2_smac_planner::SmacPlannerLattice"
      tolerance: 0.8  # in the search's own cost, which near a wall is several times the distance
      max_on_approach_iterations: 5000
      cost_penalty: 3.0
      rotation_penalty: 3.0
      lookup_table_size: 4.0
      max_planning_time: 2.0
      smooth_path: false  # the smoother does not check the outline
    Hybrid:  # for a door that lies between the lattice's 16 headings
      plugin: "nav2_smac_planner::SmacPlannerHybrid"
      motion_model_for_search: DUBIN
      angle_quantization_bins: 72
      minimum_turning_radius: 0.4
      tolerance: 0.8
      max_on_approach_iterations: 5000
      cost_penalty: 3.0
      lookup_table_size: 4.0
      max_planning_time: 3.0
      smooth_path: false

controller_server:
  ros__parameters:
    controller_frequency: 10.0
    costmap_update_timeout: 2.0
    failure_tolerance: 1.0
    progress_checker_plugins: [progress_checker]
    goal_checker_plugins: [goal_checker]
    controller_plugins: [FollowPath]
    progress_checker:
      plugin: "nav2_controller::PoseProgressChecker"
      required_movement_radius: 0.2
      required_movement_angle: 0.5
      movement_time_allowance: 10.0
    goal_checker:  # most goals have no heading, and the navigator parks at those that do
      plugin: "nav2_controller::SimpleGoalChecker"
      xy_goal_tolerance: 0.2
      yaw_goal_tolerance: 3.15
    FollowPath:
      plugin: "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
      lookahead_dist: 0.4  # short, since a cut corner is where the footrests hit
      transform_tolerance: 0.5
      use_rotate_to_heading: true
      rotate_to_heading_min_angle: 0.6
      regulated_linear_scaling_min_radius: 0.7
      regulated_linear_scaling_min_speed: 0.1
      use_cost_regulated_linear_velocity_scaling: false
      inflation_cost_scaling_factor: 3.0  # as in both inflation layers
      use_collision_detection: true
      max_allowed_time_to_collision_up_to_carrot: 0.7

behavior_server:
  ros__parameters:
    local_frame: map
    robot_base_frame: base_link
    transform_tolerance: 0.5
    behavior_plugins: [spin, backup, drive_on_heading, wait]
    spin: {plugin: "nav2_behaviors::Spin"}
    backup: {plugin: "nav2_behaviors::BackUp"}
    drive_on_heading: {plugin: "nav2_behaviors::DriveOnHeading"}
    wait: {plugin: "nav2_behaviors::Wait"}
    simulate_ahead_time: 1.0
    min_rotational_vel: 0.1
    rotational_acc_lim: 0.5

# Both costmaps are the mapper's /map, which holds the laser and the sonars. They share its frame
# and its cells, so that planner and controller agree on what fits.
local_costmap:
  local_costmap:
    ros__parameters:
      global_frame: map
      robot_base_frame: base_link
      rolling_window: true
      width: 5
      height: 5
      resolution: 0.05
      update_frequency: 3.0
      publish_frequency: 2.0
      transform_tolerance: 0.5
      # A cell overstates a wall by up to its size, and Nav2 cannot move a chair that overlaps one,
      # even away from it. So the last centimetres are left to the gate, which sees finer.
      footprint_padding: -0.07
      lethal_cost_threshold: 99  # what only the saved map shows is 99
      plugins: [static_layer, inflation_layer]
      static_layer: {plugin: "nav2_costmap_2d::StaticLayer", map_topic: /map}
      inflation_layer: {plugin: "nav2_costmap_2d::InflationLayer", cost_scaling_factor: 3.0}

global_costmap:
  global_costmap:
    ros__parameters:
      global_frame: map
      robot_base_frame: base_link
      rolling_window: true
      width: 40
      height: 40
      resolution: 0.05
      update_frequency: 1.0
      publish_frequency: 0.2
      transform_tolerance: 0.5
      footprint_padding: 0.015  # room for the controller's error
      lethal_cost_threshold: 99  # what only the saved map shows is 99
      plugins: [static_layer, inflation_layer]
      static_layer:
        plugin: "nav2_costmap_2d::StaticLayer"
        map_topic: /map
        footprint_clearing_enabled: true  # or no plan could begin close beside a wall
      inflation_layer: {plugin: "nav2_costmap_2d::InflationLayer", cost_scaling_factor: 3.0}
