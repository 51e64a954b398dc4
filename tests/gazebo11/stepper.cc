// Steps a world in Gazebo 11. Each line in is the wheels' speeds in rad/s, for 48 ms. Each line
// out is the chair's pose, the wheels' angles and speeds, and the laser's ranges.

#include <gazebo/gazebo.hh>
#include <gazebo/physics/physics.hh>
#include <gazebo/sensors/RaySensor.hh>
#include <gazebo/sensors/SensorsIface.hh>
#include <iostream>

int main(int, char** argv) {
  gazebo::setupServer();
  auto world = gazebo::loadWorld(argv[1]);
  world->Physics()->SetRealTimeUpdateRate(0);
  gazebo::sensors::run_once(true);
  auto chair = world->ModelByName("chair");
  auto laser = std::dynamic_pointer_cast<gazebo::sensors::RaySensor>(gazebo::sensors::get_sensor("laser"));
  const auto wheels = {chair->GetJoint("left_wheel_joint"), chair->GetJoint("right_wheel_joint")};
  std::cout.precision(9);
  for (double speed;;) {
    for (auto wheel : wheels) {
      if (!(std::cin >> speed)) _exit(0);
      wheel->SetParam("fmax", 0, 100.0);
      wheel->SetParam("vel", 0, speed);
    }
    gazebo::runWorld(world, 12);
    laser->Update(true);
    const auto pose = chair->WorldPose();
    std::cout << "state " << pose.Pos().X() << ' ' << pose.Pos().Y() << ' ' << pose.Rot().Yaw();
    for (auto wheel : wheels) std::cout << ' ' << wheel->Position(0) << ' ' << wheel->GetVelocity(0);
    std::vector<double> ranges;
    laser->Ranges(ranges);
    for (double range : ranges) std::cout << ' ' << range;
    std::cout << std::endl;
  }
}
