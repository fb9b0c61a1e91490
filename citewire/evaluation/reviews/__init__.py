"""The replay of screening decisions: is what a researcher keeps told from what they reject?"""
