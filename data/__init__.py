"""The synthetic example city and the script that generates it."""
