from mct1evo.cli import main

main()
