"""Which sizes are best?"""
