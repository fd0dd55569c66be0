- fig
]
