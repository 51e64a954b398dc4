"""Any chair with an analogue joystick, whose voltages the Arduino imitates."""
