from claimlife.cli import main

main()
