FROM python:3.11-slim

# So that the PDF can set names in any script.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-noto-core && rm -r /var/lib/apt/lists/*

WORKDIR /build
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN pip install --no-cache-dir . && useradd --create-home mgcore

USER mgcore
WORKDIR /home/mgcore
# So that no visitor waits for a kernel. If this fails, each is compiled at its first use.
RUN mgcore prepare --all || true

EXPOSE 8501
HEALTHCHECK --start-period=30s CMD python -c "import os, urllib.request as web; \
web.urlopen('/'.join(filter(None, ['http://127.0.0.1:8501', os.getenv('STREAMLIT_SERVER_BASE_URL_PATH'), '_stcore/health'])))"
CMD ["mgcore", "app", "--address", "0.0.0.0", "--port", "8501", "--no-browser"]
