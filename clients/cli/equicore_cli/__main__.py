from equicore_cli.main import main

main()
