from wheelchair_bringup.cli import main

main()
